package org.berrywatch.dft;

import java.util.List;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.jspecify.annotations.Nullable;

/**
 * The k-points that a run stored, and the symmetry that it had.
 *
 * @param points reduced coordinates, in the order of the wavefunctions
 * @param declared the mesh that the input asked for; none for a list of points
 * @param bandPath whether the input asked for a band structure, whose points seldom form a mesh
 * @param fullMeshAdvice the setting that makes this code store every point
 */
public record Sampling(
    List<Vector3> points,
    @Nullable KMesh declared,
    List<SymmetryOperation> operations,
    boolean bandPath,
    String fullMeshAdvice) {}
