const wordsOf = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** Kinds of node that are syntax in every dialect, and whose value follows from the nodes in them. */
export const SYNTAX = wordsOf(`
  literal null boolean interval identifier var data_type paren annotated alias tuple subquery ordered distinct
  and or xor not neg add sub mul div int_div mod power concat bitwise_and bitwise_or bitwise_xor bitwise_not
  bitwise_left_shift bitwise_right_shift case cast try_cast collation at_time_zone extract subscript array_slice slice
  array array_func map_func struct named_argument window_function within_group filter ignore_nulls respect_nulls
  json_extract json_extract_scalar json_query json_value json_object json_array json_array_agg json_object_agg
  j_s_o_n_b_extract j_s_o_n_b_extract_scalar j_s_o_n_b_delete_at_path j_s_o_n_object j_s_o_n_array j_s_o_n_key_value
  j_s_o_n_array_agg j_s_o_n_object_agg j_s_o_n_table j_s_o_n_schema j_s_o_n_column_def
  str_position trim substring overlay escape list_agg`);

/** Kinds of node that count or test their operands, whose values go no further. */
export const TESTS = wordsOf(`
  count count_if approx_distinct approx_count_distinct length grouping exists in any all between like i_like similar_to
  regexp_like regexp_i_like glob eq neq lt lte gt gte null_safe_eq null_safe_neq is is_null is_true is_false
  array_contains_all array_contained_by array_overlaps`);

/** Keywords that the parser may take for columns. */
export const KEYWORDS = wordsOf(`
  current_date current_time current_timestamp current_user current_role current_schema current_catalog localtime
  localtimestamp session_user user true false default`);

const EVERYWHERE = `
  abs acos asin atan atan2 avg ceil ceiling coalesce concat concat_ws cos count cume_dist degrees dense_rank exp
  first_value floor greatest grouping lag last_value lead least length ln log log10 lower lpad ltrim max md5 min mod now
  nth_value ntile nullif percent_rank pi pow power radians rank regexp_replace repeat replace reverse round row
  row_number rpad rtrim sign sin sqrt stddev stddev_pop stddev_samp substr substring sum tan trim upper var_pop
  var_samp variance any_value array date`;

/**
 * Built-in functions whose result follows from their arguments or the clock. Any other may read any table.
 * A name that is built into one engine may be a user's function in another, hence a list for each dialect.
 */
export const FUNCTIONS: Record<string, Set<string>> = {
  postgresql: wordsOf(`${EVERYWHERE}
    age array_agg array_append array_cat array_length array_position array_prepend array_remove array_to_json
    array_to_string ascii bit_and bit_length bit_or bool_and bool_or btrim cardinality cbrt char_length
    character_length chr corr covar_pop covar_samp date_bin date_part date_trunc decode div encode every format
    generate_series generate_subscripts initcap isfinite json_agg json_array_elements json_array_elements_text
    json_array_length json_build_array json_build_object json_each json_each_text json_extract_path
    json_extract_path_text json_object_agg json_object_keys json_populate_record json_populate_recordset json_to_record
    json_to_recordset json_typeof jsonb_agg jsonb_array_elements jsonb_array_elements_text jsonb_array_length
    jsonb_build_array jsonb_build_object jsonb_each jsonb_each_text jsonb_extract_path jsonb_extract_path_text
    jsonb_object_agg jsonb_object_keys jsonb_path_query jsonb_path_query_array jsonb_path_query_first
    jsonb_populate_record jsonb_populate_recordset jsonb_set jsonb_strip_nulls jsonb_to_record jsonb_to_recordset
    jsonb_typeof justify_days justify_hours justify_interval left make_date make_interval make_time make_timestamp mode
    num_nonnulls num_nulls octet_length percentile_cont percentile_disc regexp_match regexp_matches
    regexp_split_to_array regexp_split_to_table regexp_substr regr_intercept regr_slope right row_to_json sha256
    split_part starts_with string_agg string_to_array string_to_table strpos timezone to_char to_date to_hex to_json
    to_jsonb to_number to_timestamp translate trim_scale trunc unnest width_bucket`),
  mysql: wordsOf(`${EVERYWHERE}
    adddate addtime ascii bit_and bit_length bit_or bit_xor char_length character_length conv convert convert_tz crc32
    curdate curtime date_add date_format date_sub datediff day dayname dayofmonth dayofweek dayofyear elt field
    find_in_set format from_days from_unixtime group_concat hex hour if ifnull instr isnull json_array json_arrayagg
    json_extract json_keys json_length json_object json_objectagg json_type json_unquote json_value last_day lcase left
    locate log2 makedate microsecond mid minute month monthname octet_length period_diff quarter regexp_substr right
    sec_to_time second sha1 sha2 std str_to_date strcmp subdate substring_index subtime time time_format time_to_sec
    timediff timestamp timestampadd timestampdiff to_days truncate ucase unhex unix_timestamp utc_date utc_timestamp
    week weekday weekofyear year yearweek`),
  duckdb: wordsOf(`${EVERYWHERE}
    age approx_count_distinct approx_quantile arg_max arg_min array_agg array_length array_to_string ascii bit_and bit_or
    bool_and bool_or cardinality cbrt char_length chr contains corr count_if count_star countif covar_pop covar_samp
    date_add date_diff date_part date_sub date_trunc datediff datepart datetrunc day dayname dayofmonth dayofweek
    dayofyear ends_with epoch epoch_ms first flatten format fsum generate_series generate_subscripts group_concat hash hex
    hour if ifnull instr isodow isoyear json_array json_array_length json_each json_extract json_extract_string
    json_keys json_object last last_day lcase left len list list_aggregate list_contains list_distinct list_extract
    list_filter list_sort list_sum list_transform list_value listagg log2 make_date make_time make_timestamp max_by median
    min_by minute mode month monthname octet_length printf product quantile quantile_cont quantile_disc quarter range
    regexp_extract regexp_extract_all regexp_matches regexp_split_to_array regexp_split_to_table right round_even
    row_to_json second sha256 split split_part starts_with str_split strftime string_agg string_split string_split_regex
    string_to_array strlen strpos strptime struct_extract struct_pack time_bucket timezone to_days to_hours to_json
    to_minutes to_months to_seconds to_timestamp to_years today translate trunc try_strptime ucase unnest week weekday
    weekofyear year yearweek`),
  trino: wordsOf(`${EVERYWHERE}
    approx_distinct approx_percentile arbitrary array_agg array_distinct array_join array_max array_min array_sort
    at_timezone bool_and bool_or cardinality cbrt chr contains corr count_if covar_pop covar_samp date_add date_diff
    date_format date_parse date_trunc day day_of_month day_of_week day_of_year element_at every filter flatten format
    format_datetime from_iso8601_date from_iso8601_timestamp from_unixtime hour if json_extract json_extract_scalar
    json_format json_parse last_day_of_month listagg log2 map map_agg map_entries map_keys map_values max_by min_by minute
    month parse_datetime quarter regexp_extract regexp_extract_all regexp_split second sequence sha256 split split_part
    starts_with strpos to_char to_date to_hex to_iso8601 to_unixtime to_utf8 transform translate truncate try unnest week
    week_of_year width_bucket year explode explode_outer posexplode`),
};

export const bare = (name: string): string => name.toLowerCase().replaceAll('_', '');
const BARE_FUNCTIONS = new Map(
  Object.entries(FUNCTIONS).map(([dialect, names]) => [dialect, new Set([...names].map(bare))]),
);

export function isBuiltIn(name: string, dialect: string): boolean {
  return FUNCTIONS[dialect]?.has(name.toLowerCase()) === true || KEYWORDS.has(name.toLowerCase());
}

/** The parser gives many functions a kind of node of their own, such as `null_if` for NULLIF and `if_func` for IF. */
export function isBuiltInKind(kind: string, dialect: string): boolean {
  return KEYWORDS.has(kind) || BARE_FUNCTIONS.get(dialect)?.has(bare(kind.replace(/_func$/, ''))) === true;
}

/** The functions whose kind of node does not tell their name. */
const KINDS: Record<string, string> = {
  ceiling: 'ceil',
  pow: 'power',
  substr: 'substring',
  bit_and: 'bitwise_and_agg',
  bit_or: 'bitwise_or_agg',
  bool_and: 'logical_and',
  every: 'logical_and',
  bool_or: 'logical_or',
  char_length: 'length',
  character_length: 'length',
  len: 'length',
  strpos: 'str_position',
  instr: 'str_position',
  lcase: 'lower',
  ucase: 'upper',
};

/** What the calls of these functions go by in the parser's tree, for those that have a built-in one's name. */
export function overloadedAmong(names: string[], dialect: string): Set<string> {
  const builtIn = names.filter((name) => isBuiltIn(name, dialect));
  return new Set(builtIn.flatMap((name) => [name, KINDS[name.toLowerCase()] ?? name]).map(bare));
}
