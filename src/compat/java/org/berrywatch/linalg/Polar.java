package org.berrywatch.linalg;

/**
 * As in release 0.1.
 *
 * @deprecated Use {@link PolarDecomposition}.
 */
@Deprecated(since = "0.2")
public record Polar(ComplexMatrix unitary, double smallestSingularValue) {}
