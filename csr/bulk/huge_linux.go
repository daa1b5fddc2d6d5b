package bulk

import "syscall"

func adviseHuge(pages []byte) { _ = syscall.Madvise(pages, syscall.MADV_HUGEPAGE) } // it is only advice
