"""Options of XLA that only some versions of JAX know."""

import jax

OLD_EMITTERS = {"xla_cpu_use_fusion_emitters": False} if jax.__version_info__ < (0, 11) else {}
"""Halves the compiling of a large loop. JAX 0.11 dropped the option."""
