/** Decides, with no I/O, what a campaign does next for a crystal. */
@NullMarked
package org.berrywatch.campaign.strategy;

import org.jspecify.annotations.NullMarked;
