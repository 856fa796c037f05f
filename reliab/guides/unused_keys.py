"""Keys of a study that act on nothing in it, and so would mislead in silence."""

from collections.abc import Iterator, Mapping

from reliab.guides.guide import Guide
from reliab.guides.study.load import load_study
from reliab.guides.study.schema import Study


def unused(study: Study, guides: Mapping[str, Guide]) -> Iterator[str]:
    run = [guides[name] for name in (*study.models, study.resistance_model) if name]
    usual = load_study({"limit_state": study.limit_state})
    bases = list(dict.fromkeys(guide.basis_name for guide in run))
    for name, basis in study.bases.items():
        if name not in bases and basis != usual.bases.get(name):
            yield f"key bases.{name} has no effect: the models here use {' and '.join(bases)}"
    for name, changes in study.formats.items():
        if name not in (guide.model.id for guide in run):
            if changes != usual.formats.get(name):
                yield f"key formats.{name} has no effect: it is not among the models"
        elif changes.proposed and not any(map(guides[name].proposal, study.schemes)):
            yield f"key formats.{name}.proposed has no effect: it is for none of the schemes"
