/** The routes. A resource reads the request, hands it to a service, and renders the result. */
@NullMarked
package dev.graphkeep.rest;

import org.jspecify.annotations.NullMarked;
