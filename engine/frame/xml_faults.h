// Words a syntax error in XML by XML's own rules, where the grammar could only list the tokens that it expected.
#pragma once

#include <string_view>

#include "engine/drive/reference_driver.h"

namespace shiftwork {

// `driver` has just rejected `text`. Returns its fault, or an earlier or plainer one.
Fault explain_xml_fault(const ReferenceDriver& driver, std::string_view text);

}  // namespace shiftwork
