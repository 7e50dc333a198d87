/** Parts of a result that are written for people and files, and are not meant for programs. */
@NullMarked
package org.berrywatch.chain.internal;

import org.jspecify.annotations.NullMarked;
