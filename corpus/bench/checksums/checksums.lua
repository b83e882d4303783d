-- Lua 5.4 only: LuaJIT has no integers.
local n = 12000000
local hash, state = 2166136261, 1
for i = 1, n do
  state = (state * 1664525 + 1013904223) & 0xFFFFFFFF
  hash = (hash * 33 + state // 65536) & 0xFFFFFFFF
end
print(hash)
