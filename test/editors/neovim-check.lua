-- Run by .ci/check-editors, in a copy of project/ whose tags have been imported.

local sectord = require("sectord")
local command = { "node", vim.env.SECTORD_SCRIPT }

local function expect(actual, expected)
  assert(vim.deep_equal(actual, expected), ("expected %s, got %s"):format(vim.inspect(expected), vim.inspect(actual)))
end

local function listed()
  return vim.tbl_map(function(item)
    return item.text
  end, vim.fn.getqflist())
end

local last_notice
vim.notify = function(message)
  last_notice = message
end

local function notice_of(line)
  last_notice = nil
  vim.cmd(line)
  return last_notice
end

local function check_giving_up()
  sectord.setup({ command = command, timeout_ms = 1000 })
  vim.wait(30000, function()
    return pcall(sectord.request, "store/stats")
  end)
  local function append()
    return pcall(sectord.request, "vfile/append", { file = "symbols", records = { { name = "late" } } })
  end
  local function count()
    return select(2, sectord.search("late"))
  end

  local has_begun = false
  local holder = vim.fn.jobstart({ "node", vim.env.HOLD_TRANSACTION }, {
    on_stdout = function()
      has_begun = true
    end,
  })
  assert(vim.wait(30000, function()
    return has_begun
  end))
  expect({ append() }, { false, "sectord: vfile/append was cancelled, and changed nothing." })
  vim.fn.chanclose(holder, "stdin")
  vim.fn.jobwait({ holder })
  expect(count(), 0)

  -- A daemon that wakes after the time is up may stop the write or finish it. Either way the caller is told the truth.
  local daemon = sectord.request("store/stats").ownerProcessId
  vim.loop.kill(daemon, "sigstop")
  vim.defer_fn(function()
    vim.loop.kill(daemon, "sigcont")
  end, 1100)
  local is_done = append()
  expect(count(), is_done and 1 or 0)

  vim.loop.kill(daemon, "sigstop")
  local outcome = { append() }
  vim.loop.kill(daemon, "sigcont")
  expect(outcome, { false, "sectord: vfile/append got no answer, and may yet take effect." })
end

local function check()
  sectord.setup({ command = command, page_size = 3 })
  expect(notice_of("SectordMore"), "sectord: Start with :SectordBrowse.")

  vim.cmd("SectordFind area_")
  expect(listed(), { "area_circle", "area_square", "area_triangle" })
  for position, line in ipairs({ 2, 3, 4 }) do
    vim.cmd("cc " .. position)
    expect({ vim.fn.expand("%:t"), vim.fn.line(".") }, { "shapes.c", line })
  end
  vim.cmd("SectordFind tri ar")
  expect(listed(), { "area_triangle" })
  vim.cmd("SectordFind as")
  expect(listed(), { "area_square" })
  vim.cmd("SectordFind grosse𝛑")
  expect(listed(), { "größe_𝛑" })
  expect(select(2, sectord.search("")), 7)
  expect(notice_of("SectordFind nothing"), "sectord: No more tags.")

  vim.cmd("SectordBrowse")
  expect(listed(), { "SIDES", "area_circle", "area_square" })
  vim.cmd("SectordMore")
  expect(listed(), { "area_triangle", "größe_𝛑", "perimeter" })
  vim.cmd("SectordMore")
  expect(listed(), { "volume" })
  expect(notice_of("SectordMore"), "sectord: No more tags.")

  -- The command line works through this editor's daemon, which then serves the new tags.
  local import = { "node", command[2], "import", ".sectord", "-", "--into", "symbols", "--replace" }
  vim.fn.system(import, 'fresh\tshapes.c\t1;"\td\n')
  expect(vim.v.shell_error, 0)
  vim.cmd("SectordBrowse a")
  expect(listed(), { "fresh" })

  vim.loop.kill(sectord.request("store/stats").ownerProcessId, "sigkill")
  local has_restarted = false
  for _ = 1, 3 do
    has_restarted = has_restarted or pcall(sectord.search, "fresh")
  end
  expect(has_restarted, true)

  check_giving_up()

  sectord.setup({ command = command, file = "missing" })
  assert(notice_of("SectordFind a"):find('"missing"'), last_notice)
  sectord.setup({ command = command, store = "nowhere" })
  assert(notice_of("SectordFind a"):find("There is no store"), last_notice)
  expect(vim.fn.isdirectory("nowhere"), 0)
end

local has_passed, problem = xpcall(check, debug.traceback)
io.stderr:write("\n", has_passed and "Neovim passed" or problem, "\n")
vim.cmd(has_passed and "qall!" or "cquit")
