local n = 300000
local items, x = {}, 1
for i = 1, n do
  x = x * 48271 % 2147483647
  items[i] = x
end
table.sort(items, function(a, b) return a > b end)
print(items[1] - items[n])
