/** Parts of the settings file that are not meant for programs. */
@NullMarked
package org.berrywatch.settings.internal;

import org.jspecify.annotations.NullMarked;
