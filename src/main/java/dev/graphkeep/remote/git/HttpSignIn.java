package dev.graphkeep.remote.git;

import org.eclipse.jgit.transport.CredentialItem;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.UsernamePasswordCredentialsProvider;

/** Gives the token to the host that it is for, and not to one that a redirect leads to. */
final class HttpSignIn extends UsernamePasswordCredentialsProvider {
    private final URIish home;

    HttpSignIn(RemoteAddress address) {
        super(address.username(), address.token());
        this.home = address.uri();
    }

    @Override
    public boolean get(URIish uri, CredentialItem... items) {
        return home.getScheme().equals(uri.getScheme())
                && home.getHost().equalsIgnoreCase(uri.getHost())
                && home.getPort() == uri.getPort()
                && supports(items)
                && super.get(uri, items);
    }
}
