-- What a test's script does in a real Neovim. Each helper uses the editor as its user would.
local M = {}

local PATIENCE_MS = 60000

function M.wait(what, is_done)
  assert(vim.wait(PATIENCE_MS, is_done, 20), "Gave up waiting for " .. what)
end

--- A buffer's diagnostics, once there are so many.
function M.diagnostics(count, buffer)
  M.wait(count .. " diagnostics", function()
    return #vim.diagnostic.get(buffer or 0) == count
  end)
  return vim.diagnostic.get(buffer or 0)
end

function M.text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n") .. "\n"
end

--- Opens the menu of code actions on the first finding, and picks by a pattern. `meanwhile` runs while it is open.
function M.choose(pattern, meanwhile)
  local first = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
  local menu
  vim.ui.select = function(items, _, pick)
    menu = { items = items, pick = pick }
  end
  vim.lsp.buf.code_action()
  M.wait("the menu", function()
    return menu ~= nil
  end)
  if meanwhile then meanwhile() end
  local item = vim.iter(menu.items):find(function(each)
    return each.action.title:find(pattern) ~= nil
  end)
  menu.pick((assert(item, "No action matches " .. pattern)))
end

--- What servers have shown to the user.
M.messages = {}
vim.lsp.handlers["window/showMessage"] = function(_, params)
  table.insert(M.messages, params.message)
end

return M
