--[[ A queue with a limit.
     Items leave in the order in which they came. ]]
local Queue = {}
Queue.__index = Queue

function Queue.new(limit)
  return setmetatable({ first = 1, last = 0, limit = limit or math.huge, items = {} }, Queue)
end

function Queue:push(item, ...)
  if self.last - self.first + 1 >= self.limit then
    return nil, ("the queue holds %d items"):format(self.limit)
  end
  self.last = self.last + 1
  self.items[self.last] = item
  return select("#", ...) == 0 or self:push(...)
end

local function drain(queue, visit) -- calls visit for each item
  for i = queue.first, queue.last do
    visit(queue.items[i], [[item ]] .. i)
  end
end

return { new = Queue.new, drain = drain }
