/** What runs offer beside their states. Nothing here is promised to users. */
@NullMarked
package org.berrywatch.dft.internal;

import org.jspecify.annotations.NullMarked;
