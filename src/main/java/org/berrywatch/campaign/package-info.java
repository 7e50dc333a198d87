/** Carries out a campaign, from a folder of structures to a table of polarizations. */
@NullMarked
package org.berrywatch.campaign;

import org.jspecify.annotations.NullMarked;
