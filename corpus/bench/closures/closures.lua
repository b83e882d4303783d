local n = 400000
local function counter(step)
  local count = 0
  return function()
    count = count + step
    return count
  end
end
local function repeated(times, action)
  local sum = 0
  for i = 1, times do sum = sum + action() end
  return sum
end
local total = 0
for i = 1, n do total = (total + repeated(15, counter(i % 10))) % 1000003 end
print(total)
