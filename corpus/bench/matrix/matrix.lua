local n = 260
local a, b, c = {}, {}, {}
for i = 1, n do
  a[i], b[i], c[i] = {}, {}, {}
  for j = 1, n do
    a[i][j] = (i + j - 2) % 10
    b[i][j] = ((i - 1) * (j - 1)) % 7
  end
end
local trace = 0
for i = 1, n do
  for j = 1, n do
    local sum = 0
    for k = 1, n do sum = sum + a[i][k] * b[k][j] end
    c[i][j] = sum
  end
  trace = trace + c[i][i]
end
print(trace)
