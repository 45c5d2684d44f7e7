-- These are no migrations, since they change no data and a new schema number would shut older servers out.

-- LZ4 needs PostgreSQL 14 built with it. If the table is busy, the next start tries again.
do $$ begin
    if exists (select from pg_attribute where attrelid = 'pipeline_graphs'::regclass and attname = 'exact_data' and attcompression = '') then
        set local lock_timeout = '200ms';
        execute 'alter table pipeline_graphs alter exact_data set compression lz4';
    end if;
exception when others then
    null;
end $$;

do $$ begin
    -- Small documents beside the graphs, such as how far each is synced with a Git remote.
    if to_regclass('graph_bookkeeping') is null then
        create table graph_bookkeeping (
            group_name text collate "C" not null,
            name       text collate "C" not null,
            document   text not null,
            primary key (group_name, name)
        );
    end if;
    -- The audit trail. It refers to no other table, since it outlives the graphs.
    if to_regclass('graph_audit') is null then
        create table graph_audit (
            account_id text collate "C" not null,
            id         bigint generated always as identity,
            record     text not null,
            primary key (account_id, id)
        );
    end if;
exception when duplicate_table or unique_violation or insufficient_privilege then
    -- Another server has just made them, or this one may not and says so when it needs one.
    null;
end $$;
