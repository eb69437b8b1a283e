;;; sectord.el --- Search tags in a sectord store  -*- lexical-binding: t; -*-

;; Package-Requires: ((emacs "28.1"))

;;; Commentary:

;; Searches a tags file that `sectord import' has loaded, through Emacs's own jsonrpc.el.

;;; Code:

(require 'jsonrpc)
(require 'tabulated-list)

(defgroup sectord nil "Tags in a sectord store." :group 'tools)

(defcustom sectord-command '("sectord") "The program to run, and its first arguments." :type '(repeat string))
(defcustom sectord-store ".sectord" "The store, sought in the current directory and above." :type 'string)
(defcustom sectord-file "symbols" "The record file that holds the tags." :type 'string)
(defcustom sectord-page-size 50 "How many tags to show at a time." :type 'integer)
(defcustom sectord-timeout 10 "After how many seconds a call is cancelled." :type 'number)

(defvar sectord--connection nil)
(defvar sectord--root nil "Where the open store is, and paths in tags start.")
(defvar sectord--cursor nil)

(defclass sectord--peer (jsonrpc-process-connection)
  ((last-id :initform nil :accessor sectord--last-id)))

(cl-defmethod jsonrpc-connection-send :before ((connection sectord--peer) &key id &allow-other-keys)
  "Note the ID of a request on CONNECTION, which jsonrpc.el keeps to itself."
  (setf (sectord--last-id connection) id))

(defun sectord--await (is-answered)
  "Call IS-ANSWERED until it gives non-nil, the time is up, or the user quits."
  (let ((deadline (+ (float-time) sectord-timeout)))
    (condition-case nil
        (while (and (not (funcall is-answered)) (< (float-time) deadline))
          (accept-process-output nil 0.01))
      (quit nil))))

(defun sectord--send (connection method params)
  "Call METHOD with PARAMS on CONNECTION.  A failure is a `user-error'."
  (let (answer)
    (jsonrpc-async-request connection method params :timeout nil
                           :success-fn (lambda (result) (setq answer (list :result result)))
                           :error-fn (lambda (problem) (setq answer problem)))
    (let ((id (sectord--last-id connection)))
      (sectord--await (lambda () answer))
      (unless answer
        ;; Only the answer tells whether a write was stopped, or had just been done.
        (jsonrpc-notify connection :$/cancelRequest (list :id id))
        (sectord--await (lambda () answer))))
    (cond ((not answer) (user-error "sectord: %s got no answer, and may yet take effect" method))
          ((plist-member answer :result) (plist-get answer :result))
          (t (user-error "sectord: %s" (plist-get answer :message))))))

(defun sectord--start (root)
  "Start a daemon on the store in ROOT."
  (let* ((command (append sectord-command (list "serve" (expand-file-name sectord-store root))))
         (connection
          (make-instance 'sectord--peer
                         :name "sectord"
                         :process (lambda ()
                                    ;; jsonrpc.el looks for standard error in a buffer of this name.
                                    (make-process :name "sectord" :command command :noquery t
                                                  :connection-type 'pipe :coding 'utf-8-emacs-unix
                                                  :stderr (get-buffer-create "*sectord stderr*"))))))
    (condition-case failure
        (progn (sectord--send connection :initialize (list :processId (emacs-pid)))
               (sectord--send connection :vfile/attach (list :file sectord-file)))
      (error (sectord--end connection)
             (signal (car failure) (cdr failure))))
    (setq sectord--connection connection sectord--root root)))

(defun sectord--end (connection)
  "Let the daemon on CONNECTION close its store and leave."
  (when (jsonrpc-running-p connection)
    (ignore-errors (jsonrpc-request connection :shutdown nil))
    (jsonrpc-notify connection :exit nil)
    ;; `jsonrpc-shutdown' would kill it after a tenth of a second.
    (with-timeout (2)
      (while (jsonrpc-running-p connection) (accept-process-output nil 0.01))))
  (jsonrpc-shutdown connection t))

(defun sectord-stop ()
  "End the daemon.  The next command starts another."
  (interactive)
  (when sectord--connection (sectord--end sectord--connection))
  (setq sectord--connection nil sectord--cursor nil))

(defun sectord--connect ()
  "Make sure that a daemon serves the store of the current directory."
  (let ((root (expand-file-name
               (or (locate-dominating-file default-directory sectord-store)
                   (user-error "sectord: There is no store %s.  Make it with sectord import" sectord-store)))))
    (unless (and sectord--connection (jsonrpc-running-p sectord--connection) (equal root sectord--root))
      (sectord-stop)
      (sectord--start root))))

(defun sectord-request (method &rest params)
  "Call METHOD with the property list PARAMS, and return its result."
  (sectord--connect)
  (sectord--send sectord--connection method params))

(defun sectord--tags (entries)
  "Return the records of ENTRIES, as a list."
  (mapcar (lambda (entry) (plist-get entry :record)) entries))

(defun sectord-best-matches (query)
  "Return the best tags whose name has the letters of QUERY in order."
  (sectord--tags (sectord-request :vfile/fuzzy :file sectord-file :field "name" :query query
                                  :limit sectord-page-size)))

(defun sectord-search (prefix)
  "Return the first page of the tags whose name starts with PREFIX."
  (sectord--tags (sectord-request :vfile/query :file sectord-file :where `(:name (:startsWith ,prefix))
                                  :orderBy "name" :limit sectord-page-size)))

(defun sectord-next-page ()
  "Return the next page from the cursor of `sectord-first-page', or nil at the end."
  (sectord--connect)
  (unless sectord--cursor (user-error "sectord: Start with sectord-browse"))
  (let* ((entries (sectord-request :cursor/fetch :cursor sectord--cursor :count sectord-page-size))
         (rids (vconcat (mapcar (lambda (entry) (plist-get entry :lr)) entries))))
    ;; Another program may delete a record between the two calls.
    (delq nil (append (sectord-request :vfile/fetchMany :file sectord-file :rids rids) nil))))

(defun sectord-first-page (name)
  "Open a cursor at the first name from NAME on, and return its first page."
  (sectord--connect)
  ;; Importing with --replace has ended the old one already.
  (when sectord--cursor (ignore-error user-error (sectord-request :cursor/close :cursor sectord--cursor)))
  (setq sectord--cursor (sectord-request :cursor/open :file (concat sectord-file ".name")))
  (sectord-request :cursor/seekGe :cursor sectord--cursor :value name)
  (sectord-next-page))

(defvar sectord-list-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "RET") #'sectord-visit)
    (define-key map (kbd "m") #'sectord-more)
    map))

(define-derived-mode sectord-list-mode tabulated-list-mode "Tags"
  "A page of tags.
\\{sectord-list-mode-map}"
  (setq tabulated-list-format [("Name" 40) ("Kind" 12) ("File" 0)])
  (tabulated-list-init-header))

(defun sectord--show (tags)
  "List TAGS in a buffer."
  (unless tags (user-error "sectord: No more tags"))
  (pop-to-buffer "*sectord tags*")
  (sectord-list-mode)
  (setq default-directory sectord--root
        tabulated-list-entries
        (mapcar (lambda (tag)
                  (list tag (vector (plist-get tag :name) (or (plist-get tag :kind) "") (plist-get tag :file))))
                tags))
  (tabulated-list-print))

(defun sectord--regexp (pattern)
  "Translate a tag's PATTERN, which is literal text apart from its anchors."
  (string-match "\\`.\\(\\^?\\)\\(.*?\\)\\(\\$?\\).\\'" pattern)
  (let ((head (match-string 1 pattern)) (text (match-string 2 pattern)) (tail (match-string 3 pattern)))
    (concat head (regexp-quote (replace-regexp-in-string "\\\\\\(.\\)" "\\1" text t)) tail)))

(defun sectord-visit ()
  "Go to the tag on this line."
  (interactive)
  (let ((tag (or (tabulated-list-get-id) (user-error "sectord: No tag on this line"))))
    (find-file-other-window (plist-get tag :file))
    (goto-char (point-min))
    (if (plist-get tag :line)
        (forward-line (1- (plist-get tag :line)))
      (let ((case-fold-search nil)) (re-search-forward (sectord--regexp (plist-get tag :pattern))))
      (beginning-of-line))))

;;;###autoload
(defun sectord-find (query)
  "List the tags whose name has the letters of QUERY in order, the best first."
  (interactive "sTags like: ")
  (sectord--show (sectord-best-matches query)))

;;;###autoload
(defun sectord-browse (name)
  "List tags in order, from NAME on."
  (interactive "sTags from: ")
  (sectord--show (sectord-first-page name)))

(defun sectord-more ()
  "Show the page after the last one of `sectord-browse'."
  (interactive)
  (sectord--show (sectord-next-page)))

(provide 'sectord)
;;; sectord.el ends here
