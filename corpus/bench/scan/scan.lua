local n = 60
local text = string.rep("the quick brown fox, 42 lazy dogs. ", 2048)
local words, digits = 0, 0
for pass = 1, n do
  local inside = false
  for i = 1, #text do
    local c = text:byte(i)
    if c >= 97 and c <= 122 then
      if not inside then words = words + 1 end
      inside = true
    else
      inside = false
      if c >= 48 and c <= 57 then digits = digits + c - 48 end
    end
  end
end
print(words .. " " .. digits)
