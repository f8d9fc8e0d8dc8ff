"""The other optimizers, set up as ndlu is."""
