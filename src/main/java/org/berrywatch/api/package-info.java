/**
 * What a Java program uses. The other packages are public only so that they can call each other.
 */
@NullMarked
package org.berrywatch.api;

import org.jspecify.annotations.NullMarked;
