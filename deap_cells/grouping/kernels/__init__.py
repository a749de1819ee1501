"""The kernels that maximise grouping efficacy."""
