package dev.graphkeep.remote.git;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.TrustManagerFactory;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.eclipse.jgit.transport.http.HttpConnectionFactory;
import org.eclipse.jgit.transport.http.JDKHttpConnectionFactory;
import org.jspecify.annotations.Nullable;

/**
 * Makes HTTPS connections that trust the certificates in one PEM file. The file is read each time, so it may be
 * renewed.
 */
record TrustingConnections(Path caFile) implements HttpConnectionFactory {
    @Override
    public HttpConnection create(URL url) throws IOException {
        return create(url, null);
    }

    @Override
    public HttpConnection create(URL url, @Nullable Proxy proxy) throws IOException {
        HttpConnection connection = new JDKHttpConnectionFactory().create(url, proxy);
        if (url.getProtocol().equals("https")) {
            try (InputStream pem = Files.newInputStream(caFile)) {
                KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
                trusted.load(null, null);
                for (Certificate certificate :
                        CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
                    trusted.setCertificateEntry(String.valueOf(trusted.size()), certificate);
                }
                TrustManagerFactory managers =
                        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
                managers.init(trusted);
                connection.configure(null, managers.getTrustManagers(), null);
            } catch (GeneralSecurityException e) {
                throw new IOException("caFile holds no certificates in PEM form", e);
            }
        }
        return connection;
    }
}
