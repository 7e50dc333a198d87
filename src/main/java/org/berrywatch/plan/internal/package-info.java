/** What the command line and campaigns share of planning, and is not meant for users. */
@NullMarked
package org.berrywatch.plan.internal;

import org.jspecify.annotations.NullMarked;
