/** Results for people and their spreadsheets: plain text, HTML and CSV. */
@NullMarked
package org.berrywatch.report;

import org.jspecify.annotations.NullMarked;
