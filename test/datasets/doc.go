// Package datasets loads public graphs and checks their known values, through
// pgx and through psql.
//
// The tests skip unless EDGEWIRE_DATA names a folder that holds the data sets:
//
//	basketballplayer/  NebulaGraph's sample graph, as player, team, follow and serve .csv
//	air-routes/        sample-data/ of github.com/krlawrence/graph
//	ego-facebook/      facebook_combined.txt, from SNAP
//	graphalytics/      validation-graphs/ of github.com/ldbc/ldbc_graphalytics
//	lsqb/              data/ of github.com/ldbc/lsqb
//
// With EDGEWIRE_POSTGRES set they also run on PostgreSQL, which checks the
// queries and values themselves.
package datasets
