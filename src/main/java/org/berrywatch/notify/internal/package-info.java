/** How a channel says that it has not taken all of a delivery. */
@NullMarked
package org.berrywatch.notify.internal;

import org.jspecify.annotations.NullMarked;
