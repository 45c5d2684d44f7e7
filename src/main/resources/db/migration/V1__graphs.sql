-- Where each graph stands. Updating this row is the compare-and-swap that orders all writers.
create table graph_heads (
    account_id text collate "C" not null,
    graph_id   text collate "C" not null,
    version    bigint not null,
    step       bigint not null,
    entry      text   not null,
    primary key (account_id, graph_id)
);
create unique index graph_heads_ignoring_case on graph_heads (account_id, lower(graph_id));

-- One complete snapshot for each version.
create table pipeline_graphs (
    id         uuid primary key,
    graph_id   text collate "C" not null,
    cluster_id text        not null,
    account_id text collate "C" not null,
    version    bigint      not null,
    graph_data jsonb       not null,
    is_active  boolean     not null,
    created_at timestamptz not null,
    created_by text        not null,
    entry      text        not null,
    changes    text        not null,
    -- The document as text, only where jsonb would alter a character or a number in it.
    exact_data text,
    unique (account_id, graph_id, version),
    foreign key (account_id, graph_id) references graph_heads on delete cascade
);
create unique index pipeline_graphs_active on pipeline_graphs (account_id, graph_id) where is_active;
create index pipeline_graphs_cluster on pipeline_graphs using hash (cluster_id);

-- LZ4 is several times quicker than the default, and needs PostgreSQL 14 built with it.
do $$ begin
    execute 'alter table pipeline_graphs alter graph_data set compression lz4, alter changes set compression lz4';
exception when others then
    null;
end $$;

-- Activations and deletions, which make no version.
create table graph_moves (
    account_id text collate "C" not null,
    graph_id   text collate "C" not null,
    version    bigint not null,
    step       bigint not null,
    entry      text   not null,
    primary key (account_id, graph_id, version, step),
    foreign key (account_id, graph_id, version) references pipeline_graphs (account_id, graph_id, version) on delete cascade
);

create table graph_active_datasets (
    account_id text primary key,
    graph_id   text not null
);

create function graph_heads_notify() returns trigger language plpgsql as $$ begin
    perform pg_notify('graphkeep', concat_ws(' ', coalesce(new.account_id, old.account_id), coalesce(new.graph_id, old.graph_id)));
    return null;
end $$;
create trigger graph_heads_notify after insert or update or delete on graph_heads
    for each row execute function graph_heads_notify();

-- What the mirror copies from the filesystem or Git store.
create table graph_version_mirror (
    account_id   text collate "C" not null,
    graph_id     text collate "C" not null,
    version      bigint      not null,
    author_name  text        not null,
    author_email text        not null,
    created_at   timestamptz not null,
    message      text        not null,
    node_count   integer     not null,
    edge_count   integer     not null,
    -- The Git commit's id, or the journal line's checksum.
    seal         text        not null,
    primary key (account_id, graph_id, version)
);
create index graph_version_mirror_time on graph_version_mirror (account_id, created_at);
