/** What the daemon shares with the schedulers, and is not meant for users. */
@NullMarked
package org.berrywatch.jobs.internal;

import org.jspecify.annotations.NullMarked;
