local n = 40
local function build(depth)
  if depth == 0 then return {} end
  return {build(depth - 1), build(depth - 1)}
end
local function count(tree)
  if tree[1] == nil then return 1 end
  return 1 + count(tree[1]) + count(tree[2])
end
local kept, total = build(16), 0
for i = 1, n do total = total + count(build(14)) end
print(total + count(kept))
