/**
 * Results and alerts on their way from the outbox to files, mail, a queue, a webhook or a user's
 * route.
 */
@NullMarked
package org.berrywatch.notify;

import org.jspecify.annotations.NullMarked;
