/**
 * From folders to a verdict: finding a chain's runs, ordering them, and computing its polarization.
 */
@NullMarked
package org.berrywatch.chain;

import org.jspecify.annotations.NullMarked;
