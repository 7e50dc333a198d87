/** The polarization from Berry phases. Nothing here is promised to users. */
@NullMarked
package org.berrywatch.flux.internal;

import org.jspecify.annotations.NullMarked;
