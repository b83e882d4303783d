local n = 400000
local function sort(a, low, high)
  if low >= high then return end
  local pivot, i, j = a[low], low, high
  while i <= j do
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then
      local t = a[i]
      a[i] = a[j]
      a[j] = t
      i = i + 1
      j = j - 1
    end
  end
  sort(a, low, j)
  sort(a, i, high)
end
local data, seed = {}, 1
for k = 1, n do
  seed = (seed * 1103 + 12345) % 1000003
  data[k] = seed
end
sort(data, 1, n)
print(data[1000] .. " " .. data[n - 1000])
