local n = 3000
local Particle = {}
Particle.__index = Particle
function Particle:move(dt)
  self.x = self.x + self.vx * dt
  self.y = self.y + self.vy * dt
  if self.x < 0 or self.x > 100 then
    self.vx = -self.vx
    self.bounces = self.bounces + 1
  end
  if self.y < 0 or self.y > 100 then
    self.vy = -self.vy
    self.bounces = self.bounces + 1
  end
end
local all = {}
for i = 0, 999 do
  all[#all + 1] = setmetatable({x = i % 97 + 0.5, y = i % 89 + 0.5, vx = i % 7 + 0.3, vy = i % 5 - 2.1, bounces = 0}, Particle)
end
for step = 1, n do
  for i = 1, #all do all[i]:move(0.37) end
end
local total = 0
for i = 1, #all do total = total + all[i].bounces end
print(total)
