import sys

import sqlalchemy as sa

engine = sa.create_engine(sys.argv[1].replace("postgres://", "postgresql://", 1))
model = sa.MetaData()
note = sa.Table(
    "note",
    model,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("parent", sa.ForeignKey("note.id", ondelete="CASCADE")),
    sa.Column("title", sa.String(40), nullable=False, unique=True, comment="Shown first"),
    sa.Column("price", sa.Numeric(8, 2), sa.CheckConstraint("price > 0", name="positive"), server_default="1.5", index=True),
    sa.Column("mood", sa.Enum("sad", "glad", name="mood")),
)
model.create_all(engine)
model.create_all(engine)

inspector = sa.inspect(engine)
assert sorted(inspector.get_table_names()) == ["follow", "note", "player"]
assert inspector.get_pk_constraint("follow")["constrained_columns"] == ["src", "dst", "rank"]
columns = {c["name"]: c for c in inspector.get_columns("note")}
assert columns["id"]["autoincrement"] is True
assert (str(columns["title"]["type"]), columns["title"]["nullable"], columns["title"]["comment"]) == ("VARCHAR(40)", False, "Shown first")
assert (str(columns["price"]["type"]), columns["price"]["default"]) == ("NUMERIC(8, 2)", "1.5")
assert columns["mood"]["type"].enums == ["sad", "glad"]
(key,) = inspector.get_foreign_keys("note")
assert (key["constrained_columns"], key["referred_table"], key["options"]) == (["parent"], "note", {"ondelete": "CASCADE"})
assert [(i["column_names"], i["unique"]) for i in inspector.get_indexes("note")] == [(["price"], False), (["title"], True)]
assert [c["column_names"] for c in inspector.get_unique_constraints("note")] == [["title"]]
assert [c["name"] for c in inspector.get_check_constraints("note")] == ["positive"]

reflected = sa.MetaData()
reflected.reflect(engine)
player, follow = reflected.tables["player"], reflected.tables["follow"]
with engine.begin() as conn:
    assert tuple(conn.execute(note.insert().values(title="First", mood="glad")).inserted_primary_key) == (1,)
    followers = sa.select(player.c.name, sa.func.count()).join(follow, follow.c.dst == player.c.vid)
    assert conn.execute(followers.group_by(player.c.name).order_by(player.c.name)).all() == [("Bo", 1), ("Cy", 2)]
model.drop_all(engine)
assert not sa.inspect(engine).has_table("note")
