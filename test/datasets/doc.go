// Package datasets loads public graphs and checks their known values, through
// pgx, psql and edgewire import.
//
// The tests skip unless EDGEWIRE_DATA names a folder that holds the data sets:
//
//	basketballplayer/  NebulaGraph's sample graph, as its .ngql and as player, team, follow and serve .csv
//	air-routes/        sample-data/ of github.com/krlawrence/graph
//	csv-spectrum/      github.com/max-mapper/csv-spectrum
//	ego-facebook/      facebook_combined.txt, from SNAP
//	graphalytics/      validation-graphs/ of github.com/ldbc/ldbc_graphalytics
//	lsqb/              data/ of github.com/ldbc/lsqb
//
// With EDGEWIRE_POSTGRES set they also run on PostgreSQL, which checks the
// queries and values themselves.
package datasets
