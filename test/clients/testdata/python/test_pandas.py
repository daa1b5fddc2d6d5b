import sys

import pandas as pd
import sqlalchemy as sa

engine = sa.create_engine(sys.argv[1].replace("postgres://", "postgresql://", 1))
totals = pd.read_sql("SELECT name, sum(degree) AS total FROM player JOIN follow ON src = vid GROUP BY 1 ORDER BY 1", engine)
assert totals.to_dict("list") == {"name": ["Ada", "Bo"], "total": [165, 60]}

frame = pd.DataFrame({"text": ["é", None], "key": [1.5, None], "at": pd.to_datetime(["2020-01-02 03:04", None]), "ok": [True, False]})
for _ in range(2):
    frame.to_sql("frame", engine, if_exists="replace")
stored = pd.read_sql_table("frame", engine, index_col="index").sort_index().rename_axis(None)
pd.testing.assert_frame_equal(stored, frame)

pd.DataFrame({"src": ["p3"], "dst": ["p1"], "degree": [5]}).to_sql("follow", engine, if_exists="append", index=False)
assert sorted(pd.read_sql_table("follow", engine)["degree"]) == [5, 60, 75, 90]
