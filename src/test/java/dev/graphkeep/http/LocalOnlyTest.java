package dev.graphkeep.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocalOnlyTest {
    @ParameterizedTest
    @CsvSource({
        "127.0.0.1,localhost:3010,true",
        "0:0:0:0:0:0:0:1,[::1]:3010,true",
        "127.0.0.1,127.0.0.1,true",
        "192.0.2.7,localhost,false",
        "2001:db8::1,localhost,false",
        "127.0.0.1,localhost.example.com,false",
        "127.0.0.1,127.0.0.1.example.com,false",
        "127.0.0.1,'',false"
    })
    void bothThePeerAndTheHostMustBeLocal(String peer, String host, boolean local) {
        assertThat(LocalOnly.objection(
                                peer, "HTTP/1.1", name -> Optional.of(host).filter(value -> name.equals("Host")))
                        .isEmpty())
                .isEqualTo(local);
    }
}
