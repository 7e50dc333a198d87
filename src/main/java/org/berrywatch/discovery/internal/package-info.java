/** Parts of what is stored about a chain. Nothing here is promised to users. */
@NullMarked
package org.berrywatch.discovery.internal;

import org.jspecify.annotations.NullMarked;
