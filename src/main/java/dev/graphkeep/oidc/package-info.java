/** Checks access tokens against an OpenID Connect provider's published keys, and reads who they are for. */
@NullMarked
package dev.graphkeep.oidc;

import org.jspecify.annotations.NullMarked;
