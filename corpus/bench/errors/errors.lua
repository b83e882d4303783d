local n = 1500000
local function check(i)
  if i % 3 == 0 then error("a multiple of three") end
  return i
end
local failures = 0
for i = 1, n do
  if not pcall(check, i) then failures = failures + 1 end
end
print(failures)
