-- Grain: one row per published run; per table offered under its own name; and per flow.
CREATE TABLE runs (
    run_id VARCHAR,
    flow VARCHAR,
    scenario VARCHAR,
    status VARCHAR,
    published_at TIMESTAMP,
    seconds DOUBLE,
    time_zone VARCHAR,
    folder VARCHAR
);
COMMENT ON TABLE runs IS 'One row per published run.';
COMMENT ON COLUMN runs.run_id IS 'Run; joins to the tables in the history schema';
COMMENT ON COLUMN runs.flow IS 'Flow that made it';
COMMENT ON COLUMN runs.scenario IS 'Scenario, or base';
COMMENT ON COLUMN runs.status IS 'complete, or partial when some part had no feasible plan';
COMMENT ON COLUMN runs.published_at IS 'When it was published [UTC]';
COMMENT ON COLUMN runs.seconds IS 'Wall-clock time of the run [s]';
COMMENT ON COLUMN runs.time_zone IS 'The workspace''s time zone';
COMMENT ON COLUMN runs.folder IS 'Where its files lie';

CREATE TABLE latest_tables (table_name VARCHAR, run_id VARCHAR);
COMMENT ON TABLE latest_tables IS 'One row per table offered under its own name.';
COMMENT ON COLUMN latest_tables.table_name IS 'Table';
COMMENT ON COLUMN latest_tables.run_id IS 'Run whose rows it holds';

CREATE TABLE latest_runs (flow VARCHAR, run_id VARCHAR);
COMMENT ON TABLE latest_runs IS 'One row per flow that plans: its latest base run.';
COMMENT ON COLUMN latest_runs.flow IS 'Flow';
COMMENT ON COLUMN latest_runs.run_id IS 'Run; joins to the tables in the history schema';

-- Lets a release see that another one built the file.
CREATE SCHEMA meta;
CREATE TABLE meta.layout (fingerprint VARCHAR);
