-- pg_roles
SELECT oid, rolname, rolsuper, rolinherit, rolcreaterole, rolcreatedb, rolcanlogin, rolreplication, rolconnlimit, rolvaliduntil,
  rolbypassrls, '********' AS rolpassword, setconfig AS rolconfig
FROM pg_authid LEFT JOIN pg_db_role_setting ON setrole = oid AND setdatabase = 0;

-- pg_user
SELECT rolname AS usename, oid AS usesysid, rolcreatedb AS usecreatedb, rolsuper AS usesuper, rolreplication AS userepl,
  rolbypassrls AS usebypassrls, rolpassword AS passwd, rolvaliduntil AS valuntil, rolconfig AS useconfig
FROM pg_roles WHERE rolcanlogin;

-- pg_shadow
SELECT usename, usesysid, usecreatedb, usesuper, userepl, usebypassrls, rolpassword AS passwd, valuntil, useconfig
FROM pg_user JOIN pg_authid ON oid = usesysid;

-- pg_group
SELECT rolname AS groname, oid AS grosysid, ARRAY(SELECT member FROM pg_auth_members WHERE roleid = r.oid) AS grolist
FROM pg_authid r WHERE NOT rolcanlogin;

-- pg_tables
SELECT nspname AS schemaname, relname AS tablename, pg_get_userbyid(relowner) AS tableowner, relhasindex AS hasindexes,
  relhasrules AS hasrules, relhastriggers AS hastriggers, relrowsecurity AS rowsecurity
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE relkind = 'r';

-- pg_views
SELECT nspname AS schemaname, relname AS viewname, pg_get_userbyid(relowner) AS viewowner, pg_get_viewdef(c.oid) AS definition
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE relkind = 'v';

-- pg_indexes
SELECT nspname AS schemaname, c.relname AS tablename, i.relname AS indexname, pg_get_indexdef(i.oid) AS indexdef
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_index x ON x.indrelid = c.oid JOIN pg_class i ON i.oid = x.indexrelid;

-- pg_sequences
SELECT nspname AS schemaname, relname AS sequencename, pg_get_userbyid(relowner) AS sequenceowner, seqtypid AS data_type,
  seqstart AS start_value, seqmin AS min_value, seqmax AS max_value, seqincrement AS increment_by, seqcycle AS cycle,
  seqcache AS cache_size,
  CASE WHEN relkind <> 'S' THEN NULL WHEN has_sequence_privilege(c.oid, 'SELECT, USAGE') THEN pg_sequence_last_value(c.oid) END AS last_value
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_sequence ON seqrelid = c.oid WHERE NOT pg_is_other_temp_schema(n.oid);

-- pg_stat_all_tables
SELECT c.oid AS relid, nspname AS schemaname, relname, greatest(reltuples, 0) AS n_live_tup, 0 AS n_dead_tup
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE relkind = 'r';

-- pg_stat_user_tables
SELECT * FROM pg_stat_all_tables WHERE schemaname <> 'pg_catalog';

-- information_schema_catalog_name
SELECT current_database() AS catalog_name;

-- character_sets
SELECT 'UTF8' AS character_set_name, 'UCS' AS character_repertoire, 'UTF8' AS form_of_use, current_database() AS default_collate_catalog,
  'pg_catalog' AS default_collate_schema, 'ucs_basic' AS default_collate_name;

-- schemata
SELECT current_database() AS catalog_name, nspname AS schema_name, pg_get_userbyid(nspowner) AS schema_owner FROM pg_namespace
WHERE pg_has_role(nspowner, 'USAGE') OR has_schema_privilege(oid, 'CREATE, USAGE');

-- tables
SELECT current_database() AS table_catalog, n.nspname AS table_schema, c.relname AS table_name,
  CASE WHEN relpersistence = 't' THEN 'LOCAL TEMPORARY' WHEN relkind = 'v' THEN 'VIEW' ELSE 'BASE TABLE' END AS table_type,
  CASE relkind WHEN 'r' THEN 'YES' ELSE 'NO' END AS is_insertable_into, 'NO' AS is_typed
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE relkind IN ('r', 'v') AND NOT pg_is_other_temp_schema(n.oid)
  AND (pg_has_role(c.relowner, 'USAGE') OR has_table_privilege(c.oid, 'SELECT, INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER'));

-- views
SELECT current_database() AS table_catalog, n.nspname AS table_schema, c.relname AS table_name,
  CASE WHEN pg_has_role(c.relowner, 'USAGE') THEN pg_get_viewdef(c.oid) END AS view_definition,
  'NONE' AS check_option, 'NO' AS is_updatable, 'NO' AS is_insertable_into, 'NO' AS is_trigger_updatable, 'NO' AS is_trigger_deletable,
  'NO' AS is_trigger_insertable_into
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE relkind = 'v' AND NOT pg_is_other_temp_schema(n.oid)
  AND (pg_has_role(c.relowner, 'USAGE') OR has_table_privilege(c.oid, 'SELECT, INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER'));

-- columns
SELECT current_database() AS table_catalog, n.nspname AS table_schema, c.relname AS table_name, attname AS column_name,
  attnum AS ordinal_position, attnum AS dtd_identifier, CASE WHEN attnotnull THEN 'NO' ELSE 'YES' END AS is_nullable,
  CASE WHEN attgenerated = '' THEN pg_get_expr(adbin, adrelid) END AS column_default,
  CASE WHEN typcategory = 'A' THEN 'ARRAY' WHEN typtype = 'e' THEN 'USER-DEFINED' ELSE format_type(t.oid, NULL) END AS data_type,
  CASE WHEN typname IN ('varchar', 'bpchar') THEN nullif(atttypmod, -1) - 4 END AS character_maximum_length,
  CASE WHEN typname IN ('varchar', 'bpchar', 'text') THEN coalesce((nullif(atttypmod, -1) - 4) * 4, 1 << 30) END AS character_octet_length,
  CASE WHEN typname IN ('int2', 'int4', 'int8') THEN typlen * 8 WHEN typname = 'float4' THEN 24 WHEN typname = 'float8' THEN 53
    WHEN typname = 'numeric' THEN (nullif(atttypmod, -1) - 4) >> 16 END AS numeric_precision,
  CASE WHEN typname IN ('int2', 'int4', 'int8', 'float4', 'float8') THEN 2 WHEN typname = 'numeric' THEN 10 END AS numeric_precision_radix,
  CASE WHEN typname IN ('int2', 'int4', 'int8') THEN 0 WHEN typname = 'numeric' THEN (nullif(atttypmod, -1) - 4) & 65535 END AS numeric_scale,
  CASE WHEN typname = 'date' THEN 0 WHEN typcategory IN ('D', 'T') THEN least(atttypmod & 65535, 6) END AS datetime_precision,
  current_database() AS udt_catalog, tn.nspname AS udt_schema, typname AS udt_name, 'NO' AS is_self_referencing,
  CASE attidentity WHEN '' THEN 'NO' ELSE 'YES' END AS is_identity,
  CASE attidentity WHEN 'a' THEN 'ALWAYS' WHEN 'd' THEN 'BY DEFAULT' END AS identity_generation,
  seqstart AS identity_start, seqincrement AS identity_increment, seqmax AS identity_maximum, seqmin AS identity_minimum,
  CASE WHEN seqcycle THEN 'YES' ELSE 'NO' END AS identity_cycle, CASE attgenerated WHEN '' THEN 'NEVER' ELSE 'ALWAYS' END AS is_generated,
  CASE WHEN attgenerated <> '' THEN pg_get_expr(adbin, adrelid) END AS generation_expression,
  CASE relkind WHEN 'r' THEN 'YES' ELSE 'NO' END AS is_updatable
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_attribute ON attrelid = c.oid
  JOIN pg_type t ON t.oid = atttypid JOIN pg_namespace tn ON tn.oid = typnamespace
  LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  LEFT JOIN (pg_depend JOIN pg_sequence ON seqrelid = objid AND deptype = 'i') ON refobjid = attrelid AND refobjsubid = attnum
WHERE relkind IN ('r', 'v') AND NOT pg_is_other_temp_schema(n.oid)
  AND (pg_has_role(c.relowner, 'USAGE') OR has_any_column_privilege(c.oid, 'SELECT, INSERT, UPDATE, REFERENCES'));

-- sequences
SELECT current_database() AS sequence_catalog, nspname AS sequence_schema, relname AS sequence_name, format_type(seqtypid, NULL) AS data_type,
  typlen * 8 AS numeric_precision, 2 AS numeric_precision_radix, 0 AS numeric_scale, seqstart AS start_value, seqmin AS minimum_value,
  seqmax AS maximum_value, seqincrement AS increment, CASE WHEN seqcycle THEN 'YES' ELSE 'NO' END AS cycle_option
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_sequence ON seqrelid = c.oid JOIN pg_type t ON t.oid = seqtypid
WHERE NOT pg_is_other_temp_schema(n.oid) AND c.oid NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'i')
  AND (pg_has_role(c.relowner, 'USAGE') OR CASE relkind WHEN 'S' THEN has_sequence_privilege(c.oid, 'SELECT, UPDATE, USAGE') END);

-- table_constraints
SELECT current_database() AS constraint_catalog, n.nspname AS constraint_schema, k.name AS constraint_name,
  current_database() AS table_catalog, n.nspname AS table_schema, c.relname AS table_name,
  CASE k.kind WHEN 'p' THEN 'PRIMARY KEY' WHEN 'u' THEN 'UNIQUE' WHEN 'f' THEN 'FOREIGN KEY' ELSE 'CHECK' END AS constraint_type,
  'NO' AS is_deferrable, 'NO' AS initially_deferred, 'YES' AS enforced, CASE k.kind WHEN 'u' THEN 'YES' END AS nulls_distinct
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN (
  SELECT conrelid, conname::text, contype::text FROM pg_constraint
  UNION ALL
  SELECT attrelid, concat_ws('_', relnamespace, attrelid, attnum, 'not_null'), 'c' FROM pg_attribute JOIN pg_class r ON r.oid = attrelid WHERE attnotnull
) k (relid, name, kind) ON k.relid = c.oid
WHERE NOT pg_is_other_temp_schema(n.oid)
  AND (pg_has_role(c.relowner, 'USAGE') OR has_table_privilege(c.oid, 'INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER'));

-- check_constraints
SELECT current_database() AS constraint_catalog, n.nspname AS constraint_schema, conname::text AS constraint_name,
  substr(pg_get_constraintdef(k.oid), 7) AS check_clause
FROM pg_constraint k JOIN pg_namespace n ON n.oid = k.connamespace JOIN pg_class c ON c.oid = conrelid
WHERE contype = 'c' AND pg_has_role(c.relowner, 'USAGE')
UNION ALL
SELECT current_database(), nspname, concat_ws('_', n.oid, attrelid, attnum, 'not_null'), attname || ' IS NOT NULL'
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_attribute ON attrelid = c.oid WHERE attnotnull
  AND pg_has_role(c.relowner, 'USAGE');

-- key_column_usage
SELECT current_database() AS constraint_catalog, n.nspname AS constraint_schema, conname AS constraint_name,
  current_database() AS table_catalog, n.nspname AS table_schema, c.relname AS table_name, attname AS column_name,
  array_position(conkey, attnum) AS ordinal_position,
  array_position(indkey::int2[], confkey[array_position(conkey, attnum)]) + 1 AS position_in_unique_constraint
FROM pg_constraint k JOIN pg_namespace n ON n.oid = k.connamespace JOIN pg_class c ON c.oid = conrelid
  JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY (conkey) JOIN pg_index ON indexrelid = conindid
WHERE NOT pg_is_other_temp_schema(n.oid)
  AND (pg_has_role(c.relowner, 'USAGE') OR has_any_column_privilege(c.oid, 'SELECT, INSERT, UPDATE, REFERENCES'));

-- constraint_column_usage
SELECT current_database() AS constraint_catalog, kn.nspname AS constraint_schema, conname AS constraint_name,
  current_database() AS table_catalog, n.nspname AS table_schema, c.relname AS table_name, attname AS column_name
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_attribute ON attrelid = c.oid
  JOIN pg_constraint ON c.oid = coalesce(nullif(confrelid, 0), conrelid) AND attnum = ANY (coalesce(confkey, conkey))
  JOIN pg_namespace kn ON kn.oid = connamespace
WHERE pg_has_role(c.relowner, 'USAGE');

-- referential_constraints
SELECT current_database() AS constraint_catalog, n.nspname AS constraint_schema, k.conname AS constraint_name,
  CASE WHEN u.oid IS NOT NULL THEN current_database() END AS unique_constraint_catalog, un.nspname AS unique_constraint_schema,
  u.conname AS unique_constraint_name, CASE k.confmatchtype WHEN 'f' THEN 'FULL' ELSE 'NONE' END AS match_option,
  CASE k.confupdtype WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET NULL' WHEN 'd' THEN 'SET DEFAULT' WHEN 'r' THEN 'RESTRICT' ELSE 'NO ACTION' END AS update_rule,
  CASE k.confdeltype WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET NULL' WHEN 'd' THEN 'SET DEFAULT' WHEN 'r' THEN 'RESTRICT' ELSE 'NO ACTION' END AS delete_rule
FROM pg_constraint k JOIN pg_namespace n ON n.oid = k.connamespace JOIN pg_class c ON c.oid = k.conrelid
  LEFT JOIN (pg_constraint u JOIN pg_namespace un ON un.oid = u.connamespace) ON u.conindid = k.conindid AND u.contype <> 'f'
WHERE k.contype = 'f'
  AND (pg_has_role(c.relowner, 'USAGE') OR has_table_privilege(c.oid, 'INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER'));

-- enabled_roles
SELECT rolname AS role_name FROM pg_authid WHERE pg_has_role(oid, 'USAGE');

-- applicable_roles
SELECT pg_get_userbyid(member) AS grantee, pg_get_userbyid(roleid) AS role_name, CASE WHEN admin_option THEN 'YES' ELSE 'NO' END AS is_grantable
FROM (
  SELECT member, roleid, admin_option FROM pg_auth_members
  UNION
  SELECT datdba, 'pg_database_owner'::regrole::oid, false FROM pg_database WHERE datname = current_database()
) m WHERE pg_has_role(member, 'USAGE');

-- table_privileges
SELECT pg_get_userbyid(g.grantor) AS grantor, CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE pg_get_userbyid(g.grantee) END AS grantee,
  current_database() AS table_catalog, nspname AS table_schema, relname AS table_name, privilege_type,
  CASE WHEN g.is_grantable OR pg_has_role(g.grantee, relowner, 'USAGE') THEN 'YES' ELSE 'NO' END AS is_grantable,
  CASE privilege_type WHEN 'SELECT' THEN 'YES' ELSE 'NO' END AS with_hierarchy
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace, aclexplode(coalesce(relacl, acldefault('r', relowner))) g
WHERE relkind IN ('r', 'v') AND (g.grantee = 0 OR pg_has_role(g.grantor, 'USAGE') OR pg_has_role(g.grantee, 'USAGE'));

-- role_table_grants
SELECT * FROM information_schema.table_privileges
WHERE grantor IN (TABLE information_schema.enabled_roles) OR grantee IN (TABLE information_schema.enabled_roles);

-- column_privileges
SELECT p.*, attname AS column_name
FROM information_schema.table_privileges p JOIN pg_namespace n ON nspname = table_schema
  JOIN pg_class c ON relnamespace = n.oid AND relname = table_name JOIN pg_attribute ON attrelid = c.oid AND NOT attisdropped
WHERE privilege_type IN ('INSERT', 'SELECT', 'UPDATE', 'REFERENCES');

-- role_column_grants
SELECT * FROM information_schema.column_privileges
WHERE grantor IN (TABLE information_schema.enabled_roles) OR grantee IN (TABLE information_schema.enabled_roles);

-- usage_privileges
SELECT pg_get_userbyid(g.grantor) AS grantor, CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE pg_get_userbyid(g.grantee) END AS grantee,
  current_database() AS object_catalog, nspname AS object_schema, relname AS object_name, 'SEQUENCE' AS object_type, privilege_type,
  CASE WHEN g.is_grantable OR pg_has_role(g.grantee, relowner, 'USAGE') THEN 'YES' ELSE 'NO' END AS is_grantable
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace, aclexplode(coalesce(relacl, acldefault('s', relowner))) g
WHERE relkind = 'S' AND privilege_type = 'USAGE' AND (g.grantee = 0 OR pg_has_role(g.grantor, 'USAGE') OR pg_has_role(g.grantee, 'USAGE'));
