/** DFT inputs in a form that all codes share, and the fitting of a template to a crystal. */
@NullMarked
package org.berrywatch.inputs;

import org.jspecify.annotations.NullMarked;
