local n = 400000
local a, b, total = 0, 0, 0
local function reduce()
  local rest = a % b
  a = b
  b = rest
end
local function gcd()
  while b ~= 0 do reduce() end
  return a
end
for i = 1, n do
  a = i * 37 + 11
  b = i % 9973 + 50021
  total = total + gcd()
end
print(total)
