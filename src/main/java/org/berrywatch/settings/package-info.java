/** The daemon's settings, and where its files go. */
@NullMarked
package org.berrywatch.settings;

import org.jspecify.annotations.NullMarked;
