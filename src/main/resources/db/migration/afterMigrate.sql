-- This is no migration, since it changes no data and a new schema number would shut older servers out.
-- LZ4 needs PostgreSQL 14 built with it. If the table is busy, the next start tries again.
do $$ begin
    if exists (select from pg_attribute where attrelid = 'pipeline_graphs'::regclass and attname = 'exact_data' and attcompression = '') then
        set local lock_timeout = '200ms';
        execute 'alter table pipeline_graphs alter exact_data set compression lz4';
    end if;
exception when others then
    null;
end $$;
