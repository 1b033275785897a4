"""lfjax's speed and memory beside its peers', in one run and with the answers checked."""
