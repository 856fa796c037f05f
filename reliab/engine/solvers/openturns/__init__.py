"""The second engine: FORM, SORM and the samplers, each run by OpenTURNS."""
