"""A statistical baseline of each section's traffic, and issued forecasts judged against it.

The array code uses elementwise arithmetic and plain sums, never a matrix product: BLAS adds in an
order that depends on the number of threads.
"""
