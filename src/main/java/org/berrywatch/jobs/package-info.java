/** Running computations and DFT jobs outside the daemon: as child processes, or under Slurm. */
@NullMarked
package org.berrywatch.jobs;

import org.jspecify.annotations.NullMarked;
