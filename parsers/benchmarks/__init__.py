"""The formats of the public benchmark sets: PSPLIB, ProGen, Patterson and their kin."""
