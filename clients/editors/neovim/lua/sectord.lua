-- Searches a tags file that `sectord import` has loaded, through Neovim's own JSON-RPC client.

local M = {}

local DEFAULTS = { command = { "sectord" }, store = ".sectord", file = "symbols", page_size = 50, timeout_ms = 10000 }

local options = DEFAULTS
local daemon, cursor

local function fail(message)
  error("sectord: " .. message, 0)
end

--- Gives the call's id, and a table that gets its `answer`.
local function ask(peer, method, params)
  local call = {}
  local _, id = peer.rpc.request(method, params, function(problem, result)
    call.answer = { problem = problem, result = result }
  end)
  return id, call
end

--- Whether the call was answered before the time ran out, the daemon ended, or the user pressed CTRL-C.
local function await(peer, call)
  vim.wait(options.timeout_ms, function()
    return call.answer ~= nil or peer.has_exited
  end, 1)
  return call.answer ~= nil
end

--- Returns if the call turns out to have ended by itself, as a write may just before its cancellation arrives.
local function cancel(peer, method, id, call)
  peer.rpc.notify("$/cancelRequest", { id = id })
  -- Neovim hides the answer "cancelled". Answers come in order, so that of a later call shows that it has come.
  local _, later = ask(peer, "store/stats")
  local is_settled = await(peer, later)
  if not call.answer then
    fail(method .. (is_settled and " was cancelled, and changed nothing." or " got no answer, and may yet take effect."))
  end
end

local function send(peer, method, params)
  local id, call = ask(peer, method, params)
  if not await(peer, call) then
    if peer.has_exited then
      fail("The daemon ended. Its last words are in the LSP log.")
    end
    cancel(peer, method, id, call)
  end
  if call.answer.problem then
    fail(call.answer.problem.message)
  end
  return call.answer.result
end

local function start()
  if vim.fn.isdirectory(options.store) == 0 then
    fail(("There is no store %s. Make it with sectord import."):format(options.store))
  end
  local store = vim.fn.fnamemodify(options.store, ":p:h")
  local command = vim.list_extend(vim.deepcopy(options.command), { "serve", store })
  local peer = { root = options.root or vim.fn.fnamemodify(store, ":h") }
  local dispatchers = {
    on_exit = function()
      peer.has_exited = true
    end,
  }
  if vim.fn.has("nvim-0.10") == 1 then
    peer.rpc = vim.lsp.rpc.start(command, dispatchers)
  else
    peer.rpc = vim.lsp.rpc.start(command[1], vim.list_slice(command, 2), dispatchers)
  end
  if not peer.rpc then
    fail(("Could not run %s."):format(command[1]))
  end
  local is_ready, problem = pcall(function()
    send(peer, "initialize", { processId = vim.fn.getpid() })
    send(peer, "vfile/attach", { file = options.file })
  end)
  if not is_ready then
    peer.rpc.notify("exit")
    error(problem, 0)
  end
  return peer
end

local function connected()
  if not daemon or daemon.has_exited then
    daemon, cursor = start(), nil
  end
  return daemon
end

--- Calls any method and waits for its result. Starts the daemon if it is not running.
function M.request(method, params)
  return send(connected(), method, params)
end

function M.stop()
  local peer = daemon
  daemon, cursor = nil, nil
  if peer and not peer.has_exited then
    send(peer, "shutdown")
    peer.rpc.notify("exit")
  end
end

local function tags_of(entries)
  return vim.tbl_map(function(entry)
    return entry.record
  end, entries)
end

--- The best tags whose name has the letters of `query` in order.
function M.find(query)
  local params = { file = options.file, field = "name", query = query, limit = options.page_size }
  return tags_of(M.request("vfile/fuzzy", params))
end

--- The first page of the tags whose name starts with `prefix`, and how many there are in all.
function M.search(prefix)
  local file, where = options.file, { name = { startsWith = prefix } }
  local entries = M.request("vfile/query", { file = file, where = where, orderBy = "name", limit = options.page_size })
  return tags_of(entries), M.request("vfile/count", { file = file, where = where })
end

--- The next page from the cursor that `browse` opened; empty at the end.
function M.next_page()
  connected()
  if not cursor then
    fail("Start with :SectordBrowse.")
  end
  local rids = vim.tbl_map(function(entry)
    return entry.lr
  end, M.request("cursor/fetch", { cursor = cursor, count = options.page_size }))
  -- Another program may delete a record between the two calls.
  return vim.tbl_filter(function(tag)
    return tag ~= vim.NIL
  end, M.request("vfile/fetchMany", { file = options.file, rids = rids }))
end

--- Opens a cursor at the first name from `name` on, and gives its first page.
function M.browse(name)
  connected()
  if cursor then
    -- Importing with --replace has ended it already.
    pcall(M.request, "cursor/close", { cursor = cursor })
  end
  cursor = M.request("cursor/open", { file = options.file .. ".name" })
  M.request("cursor/seekGe", { cursor = cursor, value = name })
  return M.next_page()
end

--- A tag's pattern is literal text, apart from its anchors.
local function vim_pattern(pattern)
  local head, text, tail = pattern:match("^.(%^?)(.-)(%$?).$")
  local literal = vim.fn.escape((text:gsub("\\(.)", "%1")), "\\/")
  return "\\C\\V" .. (head == "" and "" or "\\^") .. literal .. (tail == "" and "" or "\\$")
end

local function quickfix_item(tag)
  local is_absolute = tag.file:match("^/") or tag.file:match("^%a:")
  return {
    filename = is_absolute and tag.file or daemon.root .. "/" .. tag.file,
    lnum = tag.line,
    pattern = not tag.line and vim_pattern(tag.pattern) or nil,
    text = tag.name,
  }
end

local function show(title, tags)
  if #tags == 0 then
    return vim.notify("sectord: No more tags.")
  end
  vim.fn.setqflist({}, " ", { title = title, items = vim.tbl_map(quickfix_item, tags) })
  vim.cmd("copen")
end

local function add_command(name, nargs, action)
  vim.api.nvim_create_user_command(name, function(given)
    local is_done, problem = pcall(action, given.args)
    if not is_done then
      vim.notify(problem, vim.log.levels.ERROR)
    end
  end, { nargs = nargs })
end

--- Takes `command`, `store`, `file`, `page_size`, `timeout_ms` and `root`, and defines the commands.
function M.setup(given)
  M.stop()
  options = vim.tbl_extend("force", DEFAULTS, given or {})
  add_command("SectordFind", 1, function(query)
    show("Tags like " .. query, M.find(query))
  end)
  add_command("SectordBrowse", "?", function(name)
    show("Tags", M.browse(name))
  end)
  add_command("SectordMore", 0, function()
    show("Tags", M.next_page())
  end)
end

return M
