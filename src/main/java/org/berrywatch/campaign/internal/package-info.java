/**
 * Takes a folder of structures to a table of polarizations. {@link
 * org.berrywatch.campaign.internal.Strategy} decides, and {@link
 * org.berrywatch.campaign.internal.Study} acts.
 */
@NullMarked
package org.berrywatch.campaign.internal;

import org.jspecify.annotations.NullMarked;
