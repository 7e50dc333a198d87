/** Tables that the commands and the daemon share. Nothing here is promised to users. */
@NullMarked
package org.berrywatch.report.internal;

import org.jspecify.annotations.NullMarked;
