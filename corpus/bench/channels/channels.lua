local n = 1000000
local numbers = coroutine.wrap(function()
  for i = 1, n do coroutine.yield(i) end
end)
local squares = coroutine.wrap(function()
  for value in numbers do coroutine.yield(value % 1000 * (value % 1000)) end
end)
local total = 0
for value in squares do total = (total + value) % 1000003 end
print(total)
