package org.berrywatch.linalg;

/** Of M = VΣW†, the unitary factor U = VW† and the smallest singular value. */
public record PolarDecomposition(ComplexMatrix unitary, double smallestSingularValue) {}
