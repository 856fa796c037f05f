// The report's controls. They look up solved figures and interpolate between them, and no more.
"use strict";

const stored = JSON.parse(document.getElementById("stored").textContent);
const section = document.getElementById("explorer");
const filters = ["model", "scheme", "formulation"].map((id) => document.getElementById(id));
const ownTarget = document.getElementById("own");
const BLANK = { beta: "", below: "", frp: "", frp_none: "" };
const SLIDER_STEP = Math.log(1.01);

const fixed = (x) => x.toFixed(2).replace(/^-(0\.00)$/, "$1");
const percent = (share) => `${Math.round(100 * share)}%`;
const range = (low, high) => (low === high ? low : `${low} to ${high}`);

// The nodes on either side of a factor within them, and how far along it is, in logarithms.
function place(values, factor) {
  const next = Math.max(values.findIndex((value) => value >= factor), 1);
  const along = Math.log(factor / values[next - 1]) / Math.log(values[next] / values[next - 1]);
  return { ends: (column) => column.slice(next - 1, next + 1), along: along || 0 };
}

const between = ([first, last], along) => first + along * (last - first);

// Percentiles are stored as steps, in thousandths.
function unpacked(steps) {
  let sum = 0;
  return steps.map((step) => (sum += step) / 1000);
}

function shareBelow(percentiles, target) {
  return percent(percentiles.filter((beta) => beta < target).length / percentiles.length);
}

function solved(point, target) {
  const counted = point.percentiles ? shareBelow(unpacked(point.percentiles), target.beta) : "-";
  const below = target.name ? point.below[target.name] : counted;
  return { beta: point.beta, below, frp: point.frp, frp_none: point.frp_none };
}

function interpolatedBeta(curve, factor, target) {
  const { ends, along } = place(curve.value, factor);
  if (ends(curve.beta).includes(null)) return { beta: "not converged", below: "-" };
  const [beta, low, high] = [curve.beta, curve.low, curve.high].map((column) =>
    ends(column).includes(null) ? null : fixed(between(ends(column), along)),
  );
  const [first, last] = ends(curve.percentiles).map(unpacked);
  const percentiles = first.map((x, k) => between([x, last[k]], along));
  return {
    beta: low && high ? `≈ ${beta} (${low} to ${high})` : `≈ ${beta}`,
    below: target.beta === null ? "-" : `≈ ${shareBelow(percentiles, target.beta)}`,
  };
}

// Where the amount jumps between two nodes, both are given. So are both shares, which always jump.
function interpolatedAmount(amounts, factor) {
  const { ends, along } = place(amounts.value, factor);
  if (ends(amounts.frp).includes(null)) return { frp: "-", frp_none: "-" };
  const rising = (column) => ends(column).map(Number).sort((a, b) => a - b);
  const text = (x) => (x === Infinity ? stored.ends.none : x ? `${fixed(x)} ×` : stored.ends.little);
  const [least, most] = rising(amounts.frp);
  const smooth = ends(amounts.straight)[0] && least > 0 && most < Infinity;
  return {
    frp: smooth
      ? `≈ ${text(Math.exp(between(ends(amounts.frp).map(Math.log), along)))}`
      : range(text(least), text(most)),
    frp_none: `≈ ${range(...rising(amounts.frp_none).map(percent))}`,
  };
}

// The cells of a row, or nothing if the factor lies beyond what is solved.
function atFactor(group, factor, target) {
  const same = ([name, point]) =>
    (point.on_curve || name === "published") && Math.abs(factor / point.value - 1) < 1e-7;
  const named = Object.entries(group.points).find(same);
  if (named) return solved(named[1], target);
  if (!(factor >= group.curve.value[0] && factor <= group.curve.value.at(-1))) return null;
  return {
    ...interpolatedBeta(group.curve, factor, target),
    ...interpolatedAmount(group.amounts, factor),
  };
}

// A reader's own target that is the code's gets the code's solved figures.
function targetOf(group, kind) {
  const beta = ownTarget.valueAsNumber;
  const name = kind === "own" && beta === group.targets.code.beta ? "code" : kind;
  if (name !== "own") return { name, ...group.targets[name] };
  return { beta, text: fixed(beta), reason: "", verdicts: { published: "-", proposed: "-" } };
}

function calibrated(group, target) {
  if (target.name) {
    const point = group.points[target.name];
    return { factor: target.calibrated, ...(point ? solved(point, target) : BLANK) };
  }
  const need = group.needs[target.text] ?? "not solved for this target";
  if (typeof need === "string") return { factor: need, ...BLANK };
  return { factor: `≈ ${fixed(need)}`, ...(atFactor(group, need, target) ?? BLANK) };
}

const rowOf = (body, name) => body.querySelector(`[data-row="${name}"]`);

function fill(element, cells) {
  for (const [name, text] of Object.entries(cells)) {
    element.querySelector(`[data-cell="${name}"]`).textContent = text;
  }
}

function showGroup(body, group, kind) {
  const target = targetOf(group, kind);
  fill(body, { target: target.text });
  for (const name of ["published", "proposed"].filter((name) => name in group.points)) {
    fill(rowOf(body, name), { ...solved(group.points[name], target), verdict: target.verdicts[name] });
  }
  if (group.points.recommended) fill(rowOf(body, "recommended"), solved(group.points.recommended, target));
  fill(rowOf(body, "calibrated"), calibrated(group, target));

  const field = body.querySelector("[type=number]");
  const own = atFactor(group, field.valueAsNumber, target);
  fill(rowOf(body, "own"), own ?? BLANK);
  field.setAttribute("aria-invalid", !own);
  rowOf(body, "own").classList.toggle("unmoved", field.valueAsNumber === group.points.published.value);
  const bounds = `${group.curve.value[0]} to ${group.curve.value.at(-1)}`;
  const beyond = own ? "" : `Your value must be from ${bounds}: nothing is extrapolated.`;
  const note = `${target.reason} ${beyond}`.trim();
  fill(body, { note });
  rowOf(body, "note").hidden = !note;
}

function show() {
  const chosen = section.querySelector("[name=target]:checked");
  const kept = (body, { id, value }) =>
    id === "formulation" && value === "best" ? "best" in body.dataset : !value || body.dataset[id] === value;
  const bodies = [...section.querySelectorAll("tbody")];
  bodies.forEach((body, k) => {
    body.hidden = !filters.every((filter) => kept(body, filter));
    if (stored.groups[k] && !body.hidden) showGroup(body, stored.groups[k], chosen.value);
  });

  const own = fixed(ownTarget.valueAsNumber);
  document.getElementById("own-text").textContent = own;
  const choices = filters.map((filter) => filter.selectedOptions[0].text).join("; ");
  const count = bodies.filter((body) => !body.hidden).length;
  const target = { own: `${own}, set by the reader`, code: "the code's", parent: "that with no FRP" }[chosen.value];
  document.getElementById("state").textContent =
    `Showing ${count} of ${bodies.length}: ${choices}. The target β is ${target}.`;
}

// The slider moves in steps of 1% from the published value.
function connect(body, group) {
  const [field, slider] = body.querySelectorAll("input");
  const published = group.points.published.value;
  const [low, high] = [group.curve.value[0], group.curve.value.at(-1)];
  const position = (factor) => Math.log(factor / published) / SLIDER_STEP;
  const follow = () => {
    if (field.valueAsNumber > 0) slider.value = Math.round(position(field.valueAsNumber));
    slider.setAttribute("aria-valuetext", field.value);
  };
  Object.assign(slider, { min: Math.floor(position(low)), max: Math.ceil(position(high)) });
  slider.addEventListener("input", () => {
    const steps = slider.valueAsNumber;
    const factor = steps ? (published * Math.exp(steps * SLIDER_STEP)).toPrecision(3) : published;
    field.value = Math.min(Math.max(Number(factor), low), high);
    slider.setAttribute("aria-valuetext", field.value);
  });
  field.addEventListener("input", follow);
  field.value = published;
  follow();
  rowOf(body, "own").hidden = false;
}

section.querySelectorAll("tbody").forEach((body, k) => stored.groups[k] && connect(body, stored.groups[k]));
ownTarget.addEventListener("input", () => (section.querySelector("[name=target][value=own]").checked = true));
section.addEventListener("input", show);
section.querySelector(".controls").hidden = false;
show();
