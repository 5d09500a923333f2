"""The processor's vector instructions, and how to make numba do without the widest."""

from llvmlite import binding

# By the feature that brings them, from the widest down.
VECTORS = {
    "avx512f": "AVX-512, 512 bits",
    "avx2": "AVX2, 256 bits",
    "avx": "AVX, 256 bits",
    "sse2": "SSE2, 128 bits",
    "neon": "NEON, 128 bits",
}
# The first processor with AVX2. With no features listed, it gets just its own.
AVX2_ALONE = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}


def has_feature(name: str) -> bool:
    try:
        return bool(binding.get_host_cpu_features().get(name))
    except RuntimeError:  # some systems do not tell
        return False


def widest_vectors() -> str:
    return next((words for feature, words in VECTORS.items() if has_feature(feature)), "an unknown width")


def processor_name() -> str:
    """The compiler's name for the design, such as znver3."""
    return binding.get_host_cpu_name()
