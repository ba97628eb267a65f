# Each command is one or more forms: `ARGUMENTS -> REPLY | REPLY, TRAIT, TRAIT`. ../../README.md explains the notation.
# A command that others use to set a key up, or to read it back, comes before them.

SET:
  - key value [NX|XX] [EX seconds|PX millis|EXAT time|PXAT time-millis|KEEPTTL] -> ok | nil
  - string value [NX|XX] GET [EX seconds|KEEPTTL] -> bulk | nil
GET: string -> bulk | nil, reads
DEL: key... -> integer
TYPE: key -> status, reads
EXPIRE: key seconds [NX|XX|GT|LT] -> flag
TTL: key -> integer, reads, seconds
RPUSH: list element... -> integer
LRANGE: list index index -> bulks, reads
HSET: hash (field value)... -> integer
HGETALL: hash -> map, reads, unordered-pairs
SADD: set member... -> integer
SMEMBERS: set -> set, reads, unordered
ZADD:
  - zset [NX|XX] [GT|LT] [CH] (score member)... -> integer
  - zset [NX|XX] [GT|LT] INCR score member -> double | nil
ZRANGE:
  - zset index index [REV] [WITHSCORES] -> bulks | scored, reads
  - zset min max BYSCORE [REV] [LIMIT offset count] [WITHSCORES] -> bulks | scored, reads
  - lexset from to BYLEX [REV] [LIMIT offset count] -> bulks, reads

# Strings
APPEND: string value -> integer
DECR: string -> integer
DECRBY: string increment -> integer
GETDEL: string -> bulk | nil
GETEX: string [EX seconds|PX millis|EXAT time|PXAT time-millis|PERSIST] -> bulk | nil
GETRANGE: string index index -> bulk, reads
GETSET: string value -> bulk | nil
INCR: string -> integer
INCRBY: string increment -> integer
INCRBYFLOAT: string float -> bulk
MGET: key... -> bulks-or-nils, reads
MSET: (key value)... -> ok
MSETNX: (key value)... -> flag
PSETEX: key millis value -> ok
SETEX: key seconds value -> ok
SETNX: key value -> flag
SETRANGE: string offset value -> integer
STRLEN: string -> integer, reads
BITCOUNT: string [index index [BYTE|BIT]] -> integer, reads
BITPOS: string bit [index [index]] -> integer, reads
GETBIT: string offset -> flag, reads
SETBIT: string offset bit -> flag

# Keys and expiry
COPY: key key [REPLACE] -> flag
EXISTS: key... -> integer, reads
EXPIREAT: key time [NX|XX|GT|LT] -> flag
EXPIRETIME: key -> integer, reads, seconds
PERSIST: key -> flag
PEXPIRE: key millis [NX|XX|GT|LT] -> flag
PEXPIREAT: key time-millis [NX|XX|GT|LT] -> flag
PEXPIRETIME: key -> integer, reads, millis
PTTL: key -> integer, reads, millis
RENAME: key key -> ok
RENAMENX: key key -> flag
TOUCH: key... -> integer, reads
UNLINK: key... -> integer

# Lists
LINDEX: list index -> bulk | nil, reads
LINSERT: list (BEFORE|AFTER) element value -> integer
LLEN: list -> integer, reads
LMOVE: list list (LEFT|RIGHT) (LEFT|RIGHT) -> bulk | nil
LMPOP: "#list... (LEFT|RIGHT) [COUNT count] -> key-and-list | nil, first-key"
LPOP: [list -> bulk | nil, list count -> bulks | nil]
LPOS:
  - list element [RANK count] [MAXLEN count] -> integer | nil, reads
  - list element [RANK count] COUNT count [MAXLEN count] -> integers, reads
LPUSH: list element... -> integer
LPUSHX: list element... -> integer
LREM: list count element -> integer
LSET: list index value -> ok
LTRIM: list index index -> ok
RPOP: [list -> bulk | nil, list count -> bulks | nil]
RPOPLPUSH: list list -> bulk | nil
RPUSHX: list element... -> integer

# Hashes
HDEL: hash field... -> integer
HEXISTS: hash field -> flag, reads
HGET: hash field -> bulk | nil, reads
HINCRBY: hash field increment -> integer
HINCRBYFLOAT: hash field float -> bulk
HKEYS: hash -> bulks, reads, unordered
HLEN: hash -> integer, reads
HMGET: hash field... -> bulks-or-nils, reads
HMSET: hash (field value)... -> ok
HRANDFIELD: ["hash -> bulk | nil, reads, random", "hash count [WITHVALUES] -> bulks | pairs, reads, random"]
HSCAN: hash 0 [MATCH glob] COUNT 1000 -> page, reads, unordered-page
HSETNX: hash field value -> flag
HSTRLEN: hash field -> integer, reads
HVALS: hash -> bulks, reads, unordered

# Sets
SCARD: set -> integer, reads
SDIFF: set... -> set, reads, unordered
SDIFFSTORE: key set... -> integer
SINTER: set... -> set, reads, unordered
SINTERCARD: "#set... [LIMIT count] -> integer, reads"
SINTERSTORE: key set... -> integer
SISMEMBER: set member -> flag, reads
SMISMEMBER: set member... -> integers, reads
SMOVE: set set member -> flag
SPOP: ["set -> bulk | nil, random", "set count -> set | bulks, random"]
SRANDMEMBER: ["set -> bulk | nil, reads, random", "set count -> bulks, reads, random"]
SREM: set member... -> integer
SSCAN: set 0 [MATCH glob] COUNT 1000 -> page, reads, unordered-page
SUNION: set... -> set, reads, unordered
SUNIONSTORE: key set... -> integer

# Sorted sets
ZCARD: zset -> integer, reads
ZCOUNT: zset min max -> integer, reads
ZDIFF: "#zset... [WITHSCORES] -> bulks | scored, reads"
ZDIFFSTORE: "key #zset... -> integer"
ZINCRBY: zset score member -> double
ZINTER: "#zset... [AGGREGATE (SUM|MIN|MAX)] [WITHSCORES] -> bulks | scored, reads"
ZINTERCARD: "#zset... [LIMIT count] -> integer, reads"
ZINTERSTORE: key 2 zset zset [WEIGHTS weight weight] [AGGREGATE (SUM|MIN|MAX)] -> integer
ZLEXCOUNT: lexset from to -> integer, reads
ZMPOP: "#zset... (MIN|MAX) [COUNT count] -> key-and-list | nil, first-key"
ZMSCORE: zset member... -> doubles-or-nils, reads
ZPOPMAX: [zset -> member-and-score, zset count -> scored]
ZPOPMIN: [zset -> member-and-score, zset count -> scored]
ZRANDMEMBER: ["zset -> bulk | nil, reads, random", "zset count [WITHSCORES] -> bulks | scored, reads, random"]
ZRANGEBYLEX: lexset from to [LIMIT offset count] -> bulks, reads
ZRANGEBYSCORE: zset min max [WITHSCORES] [LIMIT offset count] -> bulks | scored, reads
ZRANGESTORE: ["key zset index index [REV] -> integer", "key zset min max BYSCORE [LIMIT offset count] -> integer"]
ZRANK: zset member -> integer | nil, reads
ZREM: zset member... -> integer
ZREMRANGEBYLEX: lexset from to -> integer
ZREMRANGEBYRANK: zset index index -> integer
ZREMRANGEBYSCORE: zset min max -> integer
ZREVRANGE: zset index index [WITHSCORES] -> bulks | scored, reads
ZREVRANGEBYLEX: lexset to from [LIMIT offset count] -> bulks, reads
ZREVRANGEBYSCORE: zset max min [WITHSCORES] [LIMIT offset count] -> bulks | scored, reads
ZREVRANK: zset member -> integer | nil, reads
ZSCORE: zset member -> double | nil, reads
ZUNION: "#zset... [AGGREGATE (SUM|MIN|MAX)] [WITHSCORES] -> bulks | scored, reads"
ZUNIONSTORE: key 2 zset zset [WEIGHTS weight weight] [AGGREGATE (SUM|MIN|MAX)] -> integer

# The rest
ECHO: value -> bulk, reads
PING: ["-> status, reads", "value -> bulk, reads"]
PUBLISH: channel value -> integer, reads
