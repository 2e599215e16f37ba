# From paths to sources. A source is a plain or compressed file, or a member of a zip archive:
#   file    what messages call it
#   name    its path, or its name in the archive
#   bytes   a function that returns its unpacked contents
#   plain   whether it is a file as it lies on disk, with no sign of a container or an encoding
#   member  whether it is one of several in an archive
#   given   the position of its path in the user's argument
# Members are unpacked in memory, so their names never become paths.

max_file_bytes <- 100e6
max_archive_bytes <- 250e6
max_members <- 1000L

check_files <- function(file) {
  if (!is.character(file) || length(file) == 0L || anyNA(file)) {
    stop_mortmix("`file` must be one or more paths, not ", describe(file), ".")
  }
  for (path in file) {
    if (grepl("^[A-Za-z][A-Za-z0-9+.-]+://", path, perl = TRUE, useBytes = TRUE)) {
      stop_mortmix(
        "`file` must be a local file, not the address ", quote_text(path),
        ". Download it, and give its path."
      )
    }
    size <- suppressWarnings(file.size(path))
    if (is.na(size) || dir.exists(path)) {
      stop_file(path, NULL, "there is no such file. Check the path and the working directory.")
    }
    if (size == 0) {
      stop_file(path, NULL, "it is empty. Download or save it again.")
    }
  }
  as.character(file)
}

split_advice <- "Split it into smaller files."

check_size <- function(file, size, most = max_file_bytes, advice = split_advice) {
  if (size > most) {
    stop_file(
      file, NULL, "it holds ", big_number(size), " bytes, and the limit is ", most / 1e6, " MB. ",
      advice
    )
  }
}

#' The sources that some paths hold
#' @param paths Character, from `check_files()`.
#' @param pattern `NULL`, or a regular expression that picks members of archives.
#' @noRd
file_sources <- function(paths, pattern = NULL) {
  if (!is.null(pattern)) check_pattern(pattern)
  unlist(recursive = FALSE, lapply(seq_along(paths), function(i) {
    path <- paths[i]
    start <- read_bytes(path, 400L)
    kind <- container_kind(start)
    members <- if (kind == "zip") zip_members(path)
    if (kind == "zip" && !is_zipped_workbook(members)) {
      return(lapply(archive_sources(path, members, pattern), c, list(given = i)))
    }
    check_size(path, file.size(path))
    bytes <- function() if (kind == "gz") decompress(path) else read_bytes(path)
    plain <- kind == "none" && !length(marked_encodings(start))
    list(list(file = path, name = path, bytes = bytes, plain = plain, member = FALSE, given = i))
  }))
}

check_pattern <- function(pattern) {
  check_string(pattern, "pattern")
  attempt(grepl(pattern, "")) %||%
    stop_mortmix("`pattern` must be a regular expression, not ", describe(pattern), ".")
}

# How each kind of container starts.
container_marks <- c(zip = "504b0304", xls = "d0cf11e0", gz = "1f8b")

container_kind <- function(bytes) c(starting_marks(bytes, container_marks), "none")[1L]

# The names of those `marks`, in hexadecimal, with which some bytes start.
starting_marks <- function(bytes, marks) {
  names(marks)[startsWith(paste(bytes[seq_len(min(length(bytes), 4L))], collapse = ""), marks)]
}

# Passes a connection to `read`, and turns whatever goes wrong into the `problem` of a file.
with_connection <- function(connection, read, file, problem) {
  connection <- attempt(connection) %||% stop_file(file, NULL, problem)
  on.exit(suppressWarnings(close(connection)))
  attempt(read(connection)) %||% stop_file(file, NULL, problem)
}

damaged_archive <- "it cannot be unpacked, as it is damaged or locked. Download it again."

read_bytes <- function(file, n = file.size(file)) {
  # The full path keeps file() from taking "stdin" or "clipboard" for a device.
  with_connection(
    file(normalizePath(file), "rb", raw = TRUE), function(from) readBin(from, "raw", n), file,
    "it cannot be opened. Check its permissions, and close other programs."
  )
}

# What a compressed file says of its size cannot be trusted, so it is read piece by piece.
decompress <- function(file) {
  piece_bytes <- 4e6
  pieces <- with_connection(gzfile(normalizePath(file), "rb"), function(from) {
    lapply(0:(max_file_bytes / piece_bytes), function(i) {
      first <- readBin(from, "raw", 1L)
      if (length(first)) c(first, readBin(from, "raw", piece_bytes - 1))
    })
  }, file, damaged_archive)
  if (sum(lengths(pieces)) > max_file_bytes) {
    limit <- max_file_bytes / 1e6
    stop_file(file, NULL, "it unpacks to more than the limit of ", limit, " MB. ", split_advice)
  }
  bytes <- c(raw(), unlist(pieces))
  if (!is_whole_gz(read_bytes(file), length(bytes))) stop_file(file, NULL, damaged_archive)
  bytes
}

# R reads a download that broke off as far as it goes. A whole gz file ends with the size of its
# contents, or of their last part if it has several.
is_whole_gz <- function(packed, size) {
  stated <- sum(as.double(utils::tail(packed, 4L)) * 256^(0:3))
  stated == size || stated < size && length(grepRaw(packed[1:4], packed, 5L, fixed = TRUE)) > 0L
}

zip_members <- function(path, file = path) {
  members <- attempt(utils::unzip(path, list = TRUE)) %||% stop_file(
    file, NULL, "it cannot be read as an xlsx workbook or a zip archive. Download it again."
  )
  if (all(c("mimetype", "content.xml") %in% members$Name)) {
    stop_file(
      file, NULL, "it is an OpenDocument (ods) file. Open it in a spreadsheet, and save it as ",
      "xlsx or CSV."
    )
  }
  members
}

is_zipped_workbook <- function(members) "[Content_Types].xml" %in% members$Name

archive_sources <- function(path, members, pattern) {
  names <- as_utf8(members$Name)
  # Folders, what operating systems leave behind, and documents hold no tables.
  no_table <- "/$|(^|/)(\\.[^./]|__MACOSX/|thumbs\\.db)|\\.(pdf|docx?|html?|xml|json|md|png)$"
  tables <- which(!grepl(no_table, names, ignore.case = TRUE) & members$Length > 0)
  if (!length(tables)) stop_file(path, NULL, "the archive holds no tables. Download it again.")
  chosen <- tables[grepl(pattern %||% "", names[tables])]
  if (!length(chosen)) {
    stop_file(
      path, NULL, "`pattern` matches none of its files, which are ",
      enumerate(quote_text(last_part(names[tables]))), "."
    )
  }
  advice <- "Pick some of its files with `pattern`."
  if (length(chosen) > max_members) {
    stop_file(
      path, NULL, "it holds ", big_number(length(chosen)), " files, and the limit is ",
      big_number(max_members), ". ", advice
    )
  }
  files <- paste0(as_utf8(path), "/", names)
  for (i in chosen) check_size(files[i], members$Length[i])
  check_size(path, sum(members$Length[chosen]), max_archive_bytes, advice)
  lapply(chosen, function(i) {
    bytes <- function() {
      size <- members$Length[i]
      read <- function(from) readBin(from, "raw", size)
      bytes <- with_connection(unz(path, members$Name[i], "rb"), read, files[i], damaged_archive)
      if (length(bytes) < size) stop_file(files[i], NULL, damaged_archive)
      bytes
    }
    member <- length(chosen) > 1L
    list(file = files[i], name = names[i], bytes = bytes, plain = FALSE, member = member)
  })
}

source_names <- function(sources) as_utf8(vapply(sources, `[[`, "", "name"))

last_part <- function(path) sub(".*[/\\\\]", "", path, perl = TRUE)

#' Read each source, passing over the members of archives that hold no table
#' @param read A function of a source, which returns `NULL` for such a member.
#' @noRd
read_sources <- function(sources, read) {
  parts <- lapply(sources, read)
  none <- lengths(parts) == 0L
  if (any(none)) {
    names <- enumerate(quote_text(last_part(source_names(sources[none]))))
    if (all(none)) stop_mortmix("No table was found in ", names, ". Check the choice of reader.")
    warn_mortmix("Left out, as no table was found in them: ", names, ". Pick files with `pattern`.")
  }
  parts[!none]
}
