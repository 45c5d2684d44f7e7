package dev.graphkeep.service;

/**
 * On whose authority a write is made, whatever author it names.
 *
 * @param id what the audit trail knows them by: a token's subject, a remote, a command, or empty where nobody signs in
 * @param mayPublish whether they may change what engines run
 */
public record Actor(String id, boolean mayPublish) {
    public static final Actor ANYONE = new Actor("", true);
}
